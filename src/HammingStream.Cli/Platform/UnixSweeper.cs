using System.IO.Pipes;
using System.Text;

namespace HammingStream.Cli.Platform;

/// <summary>
/// Leaves the removal to a shell that outlives the process, because <see cref="Signals"/> rules out a handler. The shell
/// reads each path from a pipe, which closes however the process ends. Without a shell, the file is left behind.
/// </summary>
internal sealed class UnixSweeper : Sweeper
{
    // The trap is for a service manager, which signals every process of a service.
    private const string Script = """
        trap '' HUP INT QUIT TERM
        while IFS= read -r line; do last=$line; done
        path=$(printf %b "$last")
        if [ -f "$path" ]; then command -p rm -f -- "$path"; fi
        """;

    private AnonymousPipeServerStream? _pipe;
    private CleanupShell? _shell;

    public override void Watch(string path)
    {
        if (_pipe is null)
        {
            // The reading end stays open here too, so that a shell that was killed cannot cause a SIGPIPE.
            _pipe = new AnonymousPipeServerStream(PipeDirection.Out);
            _shell = CleanupShell.TryStart(Script, (_pipe, Descriptor: 0));
        }

        if (_shell is { IsRunning: true })
        {
            string line = path.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\n", @"\n", StringComparison.Ordinal);
            _pipe.Write(Encoding.UTF8.GetBytes(line + '\n'));
        }
    }

    public override void Dispose()
    {
        _pipe?.Dispose();
        _shell?.WaitForExit();
    }
}
