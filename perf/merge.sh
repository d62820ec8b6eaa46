#!/usr/bin/env bash
# Times `hamming merge` on two copies that each lost a different third, and gives its peak memory. Then it times a
# clean file of small frames in a heap of 256 MiB, beside `hamming decode`. It needs GNU time.
# Usage: perf/merge.sh [megabytes of data]...
set -euo pipefail
source "$(dirname "$0")/installed-tool.sh"

echo "| format | data | merge | peak memory | verify, on one whole copy |"
for format in archive framed; do
  for megabytes in ${@:-100 1000}; do
    head -c "${megabytes}MB" /dev/urandom | $hamming encode --format $format > whole
    third=$(($(stat -c %s whole) / 3))
    tail -c +$((third + 1)) whole > one
    { head -c $third whole; tail -c +$((2 * third + 1)) whole; } > other
    sync

    /usr/bin/time -o merged.time -f '%e s | %M KiB' $hamming merge -qc one other > /dev/null
    /usr/bin/time -o verified.time -f '%e s' $hamming verify -q whole
    $hamming merge -qc other one | cmp whole -
    echo "| $format | $megabytes MB | $(cat merged.time) | $(cat verified.time) |"
  done
done

echo "| frames | data | merge | peak memory | decode |"
for log in "100 30" "256 300"; do
  read -r frame megabytes <<< "$log"
  head -c "${megabytes}MB" /dev/urandom | $hamming encode -qf --frame-size "$frame" -o whole
  sync

  export DOTNET_GCHeapHardLimit=0x10000000
  /usr/bin/time -o merged.time -f '%e s | %M KiB' $hamming merge -qc whole > /dev/null
  /usr/bin/time -o decoded.time -f '%e s' $hamming decode -qc whole > /dev/null
  $hamming merge -qc whole | cmp whole -
  echo "| $frame bytes | $megabytes MB | $(cat merged.time) | $(cat decoded.time) |"
done
