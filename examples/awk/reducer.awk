# Adds up the requests and bytes of each status. It writes what it reads, so it is the combiner too.
function finish() {
  if (requests > 0) printf "%s\t%.0f\t%.0f\n", status, requests, bytes
}

BEGIN { FS = "\t" }
# Joining "" compares the keys as text, as the shuffle does.
$1 "" != status {
  finish()
  status = $1 ""
  requests = bytes = 0
}
{
  requests += $2
  bytes += $3
}
END { finish() }
