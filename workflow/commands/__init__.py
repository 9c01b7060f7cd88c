"""The subcommands of `blisk`, each a function named as its module."""
