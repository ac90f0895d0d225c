"""What the methods on chains share: their part, their pilot and its schedule of levels."""
