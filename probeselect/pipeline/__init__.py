"""Input and settings in, verified result out: the road that every front end takes."""
