"""Blade-to-blade potential flow, and the pressure and heat transfer that it gives."""
