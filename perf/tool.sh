#!/usr/bin/env bash
# Times the hamming tool beside cp, zstd and par2. It needs those, GNU time, hyperfine, clang for Native AOT, and
# 8 GiB free in the temporary folder.
# Usage: perf/tool.sh [cp] [zstd] [par2]
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cli=$(realpath "$(dirname "$0")/../src/HammingStream.Cli")
dotnet publish "$cli" -v quiet -o "$work/tool" --disable-build-servers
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
    "$hamming" encode -qf --format archive data -o archive.ham
    sync
    for _ in {1..11}; do
      timed cp cp --reflink=never data.ham out && rm out
      timed encode "$hamming" encode -q data -o out && rm out
      timed decode "$hamming" decode -q data.ham -o out && rm out
      timed archive-encode "$hamming" encode -q --format archive data -o out && rm out
      timed archive-decode "$hamming" decode -q archive.ham -o out && rm out
    done
    echo "$size:"
    report cp && report encode && report decode && report archive-encode && report archive-decode
  done
}

# Wall-clock seconds are too coarse here, so hyperfine does the timing.
beside_zstd() {
  dotnet publish "$cli" -v quiet -p:PublishAot=true -p:IlcInstructionSet=native -o "$work/native" --artifacts-path "$work/build"
  mkdir small && cd small
  head -c 2000000 /dev/urandom | split -b 1000 -a 3 --additional-suffix .data
  echo "2,000 files of 1 KB:"
  hyperfine --runs 21 --prepare 'rm -f *.ham *.zst' -n zstd 'zstd -q *.data' \
    -n portable "$hamming encode -q *.data" -n native "$work/native/hamming encode -q *.data"
  echo "Start-up, on one of them:"
  hyperfine --runs 21 --shell none -n portable "$hamming encode -c xaaa.data" \
    -n native "$work/native/hamming encode -c xaaa.data"
  cd ..
}

beside_par2() {
  head -c 32M /dev/urandom > data
  timed par2 par2 create -qq -r85 data
  for _ in {1..5}; do timed archive "$hamming" encode -qf --format archive data; done
  echo "Protecting 32M, with $(par2 --version | head -1):"
  report par2 && report archive
}

for peer in ${@:-cp zstd par2}; do "beside_$peer"; done
