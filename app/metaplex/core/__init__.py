"""The mathematics: arrays in, arrays out, no input or output."""
