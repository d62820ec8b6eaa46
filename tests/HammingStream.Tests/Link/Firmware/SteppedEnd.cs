using System.Diagnostics;

namespace HammingStream.Tests;

/// <summary>The C end, in a process that runs a millisecond at a time. See tests/c/stepped_end.c.</summary>
internal sealed class SteppedEnd(string program, HammingLinkMode mode, int baudRate, int bootId) : IDisposable
{
    private readonly Process _process =
        FirmwareBuild.Start("stepped_end", program, $"{(int)mode}", $"{baudRate}", $"{bootId}");

    /// <summary>The values of hl_status that the tests look for.</summary>
    public enum Status
    {
        Ok = 0,
        Connecting = 2,
        PeerRestarted = 5,
        PeerClosed = 6,
        WrongMode = 9,
        LineSpoilsBytes = 10,
    }

    public Status State { get; private set; } = Status.Connecting;

    /// <summary>It connects again by itself after a failure, so the state soon moves on.</summary>
    public Status? LastFailure { get; private set; }

    /// <summary>Gives it the bytes that have arrived, and returns those that it sends, up to the room.</summary>
    public byte[] Step(List<byte> arrived, int room)
    {
        _process.StandardInput.BaseStream.Write([checked((byte)room), checked((byte)arrived.Count), .. arrived]);
        _process.StandardInput.BaseStream.Flush();

        byte[] stateAndCount = Read(2);
        State = (Status)stateAndCount[0];
        LastFailure = State >= Status.PeerRestarted ? State : LastFailure;
        return Read(stateAndCount[1]);
    }

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
    }

    private byte[] Read(int count)
    {
        byte[] bytes = new byte[count];
        _process.StandardOutput.BaseStream.ReadExactly(bytes);
        return bytes;
    }
}
