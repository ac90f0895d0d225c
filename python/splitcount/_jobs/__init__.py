"""What a user asks for, with its options and its progress."""
