#!/usr/bin/env bash
# Times the installed tool beside its peers, on cached files. It needs GNU time, and 8 GiB free in the temporary folder.
# "start" also needs hyperfine, "small" needs zstd and clang, and "par2" needs par2.
# Usage: perf/tool.sh [start] [cp] [compare] [update] [list] [small] [par2]    RUNS and SIZE change the defaults
set -euo pipefail
source "$(dirname "$0")/installed-tool.sh"
runs=${RUNS:-7}
size=${SIZE:-1G}

# Runs the commands in turns. For each it prints the median time, that as a multiple of the first's, and the peak memory.
race() {
  local command run start
  sync
  for ((run = 0; run < runs; run++)); do
    for command; do
      rm -rf out many/*.{zst,ham} ./*.par2
      start=$EPOCHREALTIME
      /usr/bin/time -o peak -f %M ${command/#hamming/$hamming} > /dev/null
      echo "$start $EPOCHREALTIME $(cat peak) $command"
    done
  done | awk '{ time = $2 - $1; peak = $3; $1 = $2 = $3 = ""; print time, peak, $0 }' | sort -g > times

  for command; do
    awk -v command="$command" '{ name = $0; sub(/^[^ ]+ [^ ]+ +/, "", name) }
      name == command { time[++count] = $1; if ($2 > peak) peak = $2 }
      END { print time[int((count + 1) / 2)], time[1], time[count], peak, command }' times
  done | awk 'NR == 1 { first = $1 }
    { printf "  %.3f s (%.3f to %.3f), %.2fx, %.0f MB:", $1, $2, $3, $1 / first, $4 * 1024 / 1e6; $1 = $2 = $3 = $4 = ""; print }'
}

make_large_files() {
  [ -e data ] && return
  head -c "$size" /dev/urandom > data
  "$hamming" encode -q data
}

time_start() {
  dotnet new console -o empty > /dev/null
  echo 'return 0;' > empty/Program.cs
  dotnet publish empty -v quiet -o empty/out --disable-build-servers
  head -c 1000 /dev/urandom > note
  "$hamming" encode -q note
  hyperfine --runs 31 --shell none --prepare 'rm -f out' -n empty empty/out/empty \
    -n encode "$hamming encode note -o out" -n decode "$hamming decode note.ham -o out"
}

time_cp() {
  make_large_files
  race 'cp --reflink=never data.ham out' 'hamming encode -q data -o out' 'hamming decode -q data.ham -o out'
}

time_compare() {
  make_large_files
  race 'cat data.ham data' 'hamming verify -q data.ham' 'hamming verify -q --compare data.ham'
}

time_update() {
  mkdir tree
  head -c 10MB /dev/urandom | split -b 1000 -a 3 - tree/
  "$hamming" encode -qr tree
  race 'find tree -printf %s%T@' 'hamming encode -q --update -r tree'
}

# A card that holds two archives, between blank space and other files.
time_list() {
  local quarter=$(($(numfmt --from=iec "$size") / 4))
  {
    head -c $quarter /dev/zero
    head -c $((quarter / 2)) /dev/urandom | "$hamming" encode --format archive
    head -c $quarter /dev/urandom
    head -c $((quarter / 2)) /dev/urandom | "$hamming" encode --format archive
  } > card.img
  race 'cat card.img' 'hamming list card.img'
}

time_small() {
  dotnet publish "$repository/src/HammingStream.Cli" -v quiet -p:PublishAot=true -p:IlcInstructionSet=native \
    -o native --artifacts-path "$work/build"
  mkdir many
  head -c 2MB /dev/urandom | split -b 1000 -a 3 - many/
  race 'zstd -qr many' 'hamming encode -qr many' 'native/hamming encode -qr many'
  race 'zstd -q many/aaa' 'hamming encode -q many/aaa' 'native/hamming encode -q many/aaa'
}

time_par2() {
  head -c 32M /dev/urandom > medium
  runs=1 race 'hamming encode -q medium -o out' 'par2 create -qq -r85 medium'
}

for part in ${@:-start cp compare update list small par2}; do
  echo "$part:"
  "time_$part"
done
