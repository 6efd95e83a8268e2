"""Three-View: turn a three-view engineering drawing into the solid it shows."""
