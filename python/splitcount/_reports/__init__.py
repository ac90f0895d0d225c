"""Results and experiments as text, Markdown, CSV and HTML."""
