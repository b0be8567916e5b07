# Counts a visit for each request that succeeded. A query is no part of the page's name.
$9 == 200 {
  sub(/\?.*/, "", $7)
  print "LongValueSum:" $7 "\t1"
}
