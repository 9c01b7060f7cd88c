"""The temperature of the part through the mission."""
