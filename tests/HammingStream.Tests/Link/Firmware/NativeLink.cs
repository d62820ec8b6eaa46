using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace HammingStream.Tests;

/// <summary>The values of hl_status.</summary>
internal enum NativeStatus
{
    Ok,
    Wait,
    Connecting,
    End,
    TooLong,
    PeerRestarted,
    PeerClosed,
    TimedOut,
    WrongVersion,
    WrongMode,
    LineSpoilsBytes,
    ProtocolViolation,
    Closed,
}

/// <summary>The calls of one build of the C end. See src/c/hamming_link.h and tests/c/stepped_end.c.</summary>
internal sealed class NativeLink(nint library)
{
    public const string Current = "stepped_end.so";
    public const string WithLargeBuffer = "stepped_end_16k.so";
    public const string Fielded = "stepped_end_1.3.0.so";

    private static readonly ConcurrentDictionary<string, NativeLink> Loaded = new();

    public delegate nint CreateCall(int mode, uint baudRate, uint bootId, uint timeoutSeconds, uint keepAliveSeconds);

    public delegate void FreeCall(nint link);

    public delegate void InputCall(nint link, byte value, uint milliseconds);

    public delegate int OutputCall(nint link, uint milliseconds);

    public delegate NativeStatus StatusCall(nint link);

    public delegate NativeStatus SendCall(nint link, byte[] message, nuint length);

    public delegate NativeStatus ReceiveCall(nint link, [Out] byte[] buffer, nuint capacity, out nuint length);

    public delegate nuint CountCall(nint link);

    public delegate uint IdleCall(nint link, uint milliseconds);

    public CreateCall Create { get; } = Find<CreateCall>(library, "stepped_create_timed");

    public FreeCall Free { get; } = Find<FreeCall>(library, "stepped_free");

    public InputCall Input { get; } = Find<InputCall>(library, "hl_input");

    public OutputCall Output { get; } = Find<OutputCall>(library, "hl_output");

    public StatusCall State { get; } = Find<StatusCall>(library, "hl_state");

    public SendCall Send { get; } = Find<SendCall>(library, "hl_send");

    public ReceiveCall Receive { get; } = Find<ReceiveCall>(library, "hl_receive");

    public StatusCall Complete { get; } = Find<StatusCall>(library, "hl_complete");

    public StatusCall Close { get; } = Find<StatusCall>(library, "hl_close");

    public CountCall Unconfirmed { get; } = Find<CountCall>(library, "hl_unconfirmed");

    /// <summary>Release 1.3.0 lacks it.</summary>
    public IdleCall IdleMilliseconds => field ??= Find<IdleCall>(library, "hl_idle_ms");

    public static NativeLink Load(string file) =>
        Loaded.GetOrAdd(file, _ => new NativeLink(NativeLibrary.Load(FirmwareBuild.PathOf(file))));

    private static T Find<T>(nint library, string name) =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, name));
}
