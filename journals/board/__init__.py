"""The dispatcher's board, the graph of actual running and the inspector's pages."""
