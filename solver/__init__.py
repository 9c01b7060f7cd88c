"""The thermal-structural sector solver. SI units; the axis of rotation is z."""
