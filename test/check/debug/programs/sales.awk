# Fails on an amount that is not a number. It logs its progress, which is no part of its error.
BEGIN { FS = "," }
NR % 100 == 0 { print "read " NR " lines" > "/dev/stderr" }
$2 !~ /^[0-9]+$/ { print "line " NR " has the amount " $2 > "/dev/stderr"; exit 3 }
{ print $1 "\t" $2 }
