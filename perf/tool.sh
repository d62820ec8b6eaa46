#!/usr/bin/env bash
# Times the hamming tool beside cp and par2. It needs GNU time, par2, and 6 GiB free in the temporary folder.
# Usage: perf/tool.sh [cp] [par2]
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
dotnet publish "$(dirname "$0")/../src/HammingStream.Cli" -v quiet -o "$work/tool" --disable-build-servers
hamming=$work/tool/HammingStream.Cli
cd "$work"

timed() { /usr/bin/time -a -o "$1.times" -f '%e %M' "${@:2}" > /dev/null; }

# The median time and the peak memory of the runs so far.
report() {
  sort -n "$1.times" | awk -v name="$1" '{ time[NR] = $1; if ($2 > peak) peak = $2 }
    END { printf "  %s: %.2f s (%.2f to %.2f), %.0f MB\n", name, time[int((NR + 1) / 2)], time[1], time[NR], peak * 1024 / 1e6 }'
  rm "$1.times"
}

beside_cp() {
  for size in 100M 1G; do
    head -c $size /dev/urandom > data
    "$hamming" encode -qf data
    sync
    for _ in {1..11}; do
      timed cp cp --reflink=never data.ham out && rm out
      timed encode "$hamming" encode -q data -o out && rm out
      timed decode "$hamming" decode -q data.ham -o out && rm out
    done
    echo "$size:"
    report cp && report encode && report decode
  done
}

beside_par2() {
  head -c 64M /dev/urandom > data
  mkdir clean && cp data clean
  timed par2 par2 create -qq -r75 clean/data
  for _ in {1..5}; do timed encode "$hamming" encode -qf data; done
  echo "Protecting 64M, with $(par2 --version | head -1):"
  report par2 && report encode

  for rate in 1e-6 2e-6 3e-6; do
    rm -rf noisy && mkdir noisy && seed=0
    for file in clean/*; do "$hamming" noise -q --ber $rate --seed $((++seed)) "$file" -o "noisy/${file#clean/}"; done
    par2 repair -qq noisy/data.par2 > /dev/null 2>&1 && cmp -s data noisy/data && echo "  par2 survives $rate" || echo "  par2 fails at $rate"
  done
  for rate in 1e-4 2e-4 3e-4; do
    "$hamming" noise -q --ber $rate data.ham | "$hamming" decode -q 2> /dev/null | cmp -s data - && echo "  hamming survives $rate" || echo "  hamming fails at $rate"
  done
}

for peer in ${@:-cp par2}; do "beside_$peer"; done
