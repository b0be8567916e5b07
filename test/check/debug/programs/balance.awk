# Fails on a key whose values add up to nothing.
function finish() { if (sum == 0) { failed = 1; print "error: no balance" > "/dev/stderr"; exit 1 } print key "\t" sum }
NR > 1 && $1 != key { finish(); sum = 0 }
{ key = $1; sum += $2 }
END { if (NR > 0 && !failed) finish() }
