using System.Runtime.InteropServices;

namespace HammingStream.Cli.Platform;

/// <summary>Runs a clean-up if a signal ends the process before this is disposed. The signal then takes its usual course.</summary>
internal sealed class Interruption(Action cleanUp) : IDisposable
{
    private static readonly PosixSignal[] Signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    private readonly PosixSignalRegistration[] _registrations = [.. Signals.Select(signal => PosixSignalRegistration.Create(signal, _ => cleanUp()))];

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());
}
