"""Changes to a part that may explain what its comparison leaves over."""
