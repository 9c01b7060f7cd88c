"""Text, numbers, units, tables and YAML, as engineers save them."""
