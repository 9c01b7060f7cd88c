"""Files that are whole or absent, and the store of finished runs."""
