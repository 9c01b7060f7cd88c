"""From samples in memory to the figures of the summary. Nothing here runs a costly model."""
