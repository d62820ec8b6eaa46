using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HammingStream.Kernels.Lanes;

/// <summary>A loop over byte positions that works at any register width.</summary>
internal interface ILaneLoop
{
    /// <summary>Runs the loop from 0 with each width the processor has, each handing what it leaves to a narrower one.</summary>
    /// <returns>Where the last, which takes a byte at a time, stopped.</returns>
    static int Sweep<TLoop>(ref TLoop loop, int end)
        where TLoop : struct, ILaneLoop
    {
        nint done = 0;
        if (Vector512.IsHardwareAccelerated && end >= Lanes512.Size)
        {
            done = loop.Run<Lanes512>(done, end);
        }

        if (Avx2.IsSupported && end - done >= Lanes256.Size)
        {
            done = loop.Run<Lanes256>(done, end);
        }

        if (Vector128.IsHardwareAccelerated && end - done >= Lanes128.Size)
        {
            done = loop.Run<Lanes128>(done, end);
        }

        if (end - done >= sizeof(ulong))
        {
            done = loop.Run<IntegerLanes<ulong>>(done, end);
        }

        return (int)(done < end ? loop.Run<IntegerLanes<byte>>(done, end) : done);
    }

    /// <summary>Takes whole registers from <paramref name="start"/> on, and returns where it stopped.</summary>
    nint Run<T>(nint start, nint end)
        where T : struct, ILanes<T>;
}
