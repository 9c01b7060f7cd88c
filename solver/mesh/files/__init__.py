"""Reading and checking the meshes that users bring."""
