"""The same run as a CalculiX deck, for a check by another program."""
