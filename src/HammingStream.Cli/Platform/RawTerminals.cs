using System.IO.Pipes;

namespace HammingStream.Cli.Platform;

/// <summary>
/// Makes the terminals on standard input and output pass every byte as it is, until it is disposed or the process ends.
/// A shell does the work, because <see cref="Signals"/> rules out a handler. For Unix only.
/// </summary>
internal sealed class RawTerminals : IDisposable
{
    // It answers on descriptor 4 when the terminals are raw, and restores them when descriptor 3 closes. Both are saved
    // first, since they are usually one. Ignoring TTOU lets it set a terminal from outside the foreground.
    private const string Script = """
        trap '' HUP INT QUIT TERM PIPE TTOU
        exec 2> /dev/null 5<&0 6>&1
        tty() { descriptor=$1; shift; [ ! -t "$descriptor" ] || command -p stty "$@" <&"$descriptor"; }
        input=$(tty 5 -g) && output=$(tty 6 -g) || exit
        raw='raw -echo -echonl -iexten'
        tty 5 $raw && tty 6 $raw && echo >&4 && read -r line <&3
        tty 6 "$output"
        tty 5 "$input"
        """;

    private readonly AnonymousPipeServerStream _lifeline = new(PipeDirection.Out);
    private CleanupShell? _shell;

    private RawTerminals()
    {
    }

    /// <summary>Returns null if a terminal could not be set.</summary>
    public static RawTerminals? TryStart()
    {
        var terminals = new RawTerminals();
        using var answer = new AnonymousPipeServerStream(PipeDirection.In);
        terminals._shell = CleanupShell.TryStart(Script, (terminals._lifeline, Descriptor: 3), (answer, Descriptor: 4));
        answer.DisposeLocalCopyOfClientHandle();
        if (answer.ReadByte() >= 0)
        {
            return terminals;
        }

        terminals.Dispose();
        return null;
    }

    public void Dispose()
    {
        _lifeline.Dispose();
        _shell?.WaitForExit();
    }
}
