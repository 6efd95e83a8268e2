"""What stands in where no primitives are found."""
