# Reads a web server's log in the common format, and writes: status, 1, bytes.
NF >= 2 && $(NF - 1) ~ /^[1-5][0-9][0-9]$/ {
  printf "%s\t1\t%.0f\n", $(NF - 1), $NF
  next
}
{ print "reporter:counter:log,unreadable lines,1" | "cat 1>&2" }
