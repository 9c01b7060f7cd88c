"""The kinds of model that turn a sample of the inputs into responses."""
