"""Tables of whole numbers with given margins."""
