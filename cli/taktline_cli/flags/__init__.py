"""The flags, in the groups that commands share."""
