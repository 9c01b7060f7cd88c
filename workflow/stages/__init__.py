"""The work of each rule. A stage reads files and writes files."""
