# For other scripts to source. It moves to a temporary folder, and sets $hamming to the tool as users install it.
# Setting HAMMING_COMMAND names one that is installed already.
repository=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

hamming=${HAMMING_COMMAND:-$work/tool/hamming}
if [ -z "${HAMMING_COMMAND:-}" ]; then
  dotnet pack "$repository/src/HammingStream.Cli" -v quiet -o packages --disable-build-servers
  dotnet tool install HammingStream.Cli --source packages --tool-path tool > /dev/null
fi
