-- Fail unless this is a primary on which the user has all its rights.

check_rights()
return 1
