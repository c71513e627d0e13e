"""The REST API. The pages write through it too, so it can do whatever they can."""
