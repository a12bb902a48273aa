"""What the explorer draws, and figures for papers."""
