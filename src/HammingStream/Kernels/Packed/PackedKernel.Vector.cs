using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Packed;

internal sealed unsafe partial class PackedKernel
{
    // Below these sizes a kernel's set-up costs more than it saves.
    private const int FewestVectorGroups = 6;
    private const int FewestAlignedGroups = 1024;

    private readonly Avx512Kernel? _avx512 = Avx512Kernel.IsSupported ? new(code) : null;
    private readonly Avx2Decoder? _avx2 = Avx2.IsSupported && !Avx512Kernel.IsSupported ? new(code) : null;
    private readonly ShuffleKernel _shuffle = new(code);

    public static string InstructionSet =>
        Avx512Kernel.IsSupported ? "AVX-512 VBMI/GFNI" : Avx2.IsSupported ? "AVX2" : Lanes128.CanShuffle ? "128-bit" : "scalar";

    [MethodImpl(Compile.Inline)]
    private void Encode(byte* from, byte* to, int groups)
    {
        nint done = 0;
        if (Avx512Kernel.IsSupported && groups >= FewestVectorGroups)
        {
            done = _avx512!.Encode(from, to, groups);
        }
        else if (Avx2.IsSupported && groups >= FewestVectorGroups)
        {
            done = _shuffle.Encode<Lanes256>(from, to, groups);
        }

        if (Lanes128.CanShuffle && groups - done >= FewestVectorGroups)
        {
            done += _shuffle.Encode<Lanes128>(from + (done * DataBytes), to + (done * EncodedBytes), groups - done);
        }

        _scalar.Encode(from + (done * DataBytes), to + (done * EncodedBytes), groups - done);
    }

    private Corrections Decode<TLog>(byte* from, byte* to, int groups, ref TLog log)
        where TLog : struct, IHitLog
    {
        long corrections = 0;
        Corrections byAvx2 = default;
        nint done = 0;
        if (Avx512Kernel.IsSupported && groups >= FewestVectorGroups)
        {
            if (groups >= FewestAlignedGroups)
            {
                done = Avx512Kernel.GroupsBeforeLine(to);
                _scalar.Decode(from, to, done, ref corrections, ref log);
            }

            done += _avx512!.Decode(from + (done * EncodedBytes), to + (done * DataBytes), groups - done, ref corrections, ref log);
        }
        else if (Avx2.IsSupported && groups >= FewestVectorGroups)
        {
            done = _avx2!.Decode(from, to, groups, out byAvx2, ref log);
        }

        if (Lanes128.CanShuffle && groups - done >= FewestVectorGroups)
        {
            done += _shuffle.Decode(from + (done * EncodedBytes), to + (done * DataBytes), groups - done, ref corrections, ref log);
        }

        _scalar.Decode(from + (done * EncodedBytes), to + (done * DataBytes), groups - done, ref corrections, ref log);
        return byAvx2 + Corrections.Anywhere(corrections);
    }
}
