"""Sequential importance sampling, for any part that offers proposals."""
