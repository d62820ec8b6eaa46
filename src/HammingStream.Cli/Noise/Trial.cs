using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Noise;

/// <summary>The outcome of sending a file through an encoder, a noisy channel and a decoder, in constant memory.</summary>
/// <param name="BytesSent">The size on the channel.</param>
/// <param name="BitsFlipped">What the channel did.</param>
/// <param name="BitsCorrected">What the decoder says it corrected.</param>
/// <param name="BytesWrong">The bytes that differ from the file's, or are missing.</param>
/// <param name="BytesReported">The bytes that the decoder said it had lost.</param>
internal sealed record Trial(long BytesSent, long BitsFlipped, long BitsCorrected, long BytesWrong, long BytesReported)
{
    /// <summary>Sends <paramref name="file"/> from its position on, unprotected if <paramref name="options"/> is null.</summary>
    public static Trial Run(FileStream file, HammingOptions? options, NoiseSettings noise)
    {
        long start = file.Position;
        using HammingEncodingStream? encoder = options is null ? null : new(file, HammingStreamMode.Read, options, leaveOpen: true);
        using var channel = new NoisyStream(encoder ?? (Stream)file, noise);
        using HammingDecodingStream? decoder = options is null ? null : new(channel, options with { OnDamage = HammingDamageHandling.Salvage }, leaveOpen: true);
        long reported = 0;
        long reportedEnd = 0;
        decoder?.DamageDetected += (_, damage) =>
        {
            reported += damage.Length ?? 0;
            reportedEnd = damage.DecodedByteOffset + (damage.Length ?? 0);
        };

        (long received, long wrong) = Compare(decoder ?? (Stream)channel, file.SafeFileHandle, start);
        channel.CopyTo(Stream.Null);
        long length = file.Position - start;
        long missing = Math.Max(0, length - received);

        // Only the formats with frames report a missing end, and not always with its length.
        bool hasFrames = options?.Format is HammingFormat.Framed or HammingFormat.Archive;
        long missingUncounted = !hasFrames ? 0 : Math.Max(0, length - Math.Max(received, reportedEnd));
        long sent = channel.BytesRead + channel.DroppedBytes;
        return new Trial(sent, channel.FlippedBits, decoder?.CorrectedBits ?? 0, wrong + missing, reported + missingUncounted);
    }

    private static (long Received, long Wrong) Compare(Stream received, SafeFileHandle original, long start)
    {
        byte[] actual = new byte[128 * 1024], expected = new byte[actual.Length];
        long total = 0, wrong = 0;
        try
        {
            for (int count; (count = received.Read(actual)) > 0; total += count)
            {
                int known = RandomAccess.Read(original, expected.AsSpan(0, count), start + total);
                wrong += Differences.Count(expected.AsSpan(0, known), actual.AsSpan(0, known));
            }
        }
        catch (InvalidDataException)
        {
            // The noise left nothing recognisable. What did not arrive counts as missing.
        }

        return (total, wrong);
    }
}
