"""What people read: the report page, the terminal's closing lines, and files for ParaView."""
