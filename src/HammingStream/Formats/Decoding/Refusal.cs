using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Decoding;

/// <summary>The errors for frames that are not damaged, but cannot be read.</summary>
internal static class Refusal
{
    public static InvalidDataException Of(HammingDamageKind kind, Frame frame, long dataOffset)
    {
        string reason = kind switch
        {
            HammingDamageKind.NewerVersion =>
                $"is in version {frame.Fields.Version} of the Framed format, which is newer than this library reads. "
                + "Update HammingStream.",
            HammingDamageKind.ArchiveData => "is Archive data, which a duplex stream does not carry. Use HammingDecodingStream.",
            _ => "claims a group that the Archive format does not allow.",
        };
        var damage = new HammingDamage(dataOffset, Length: null) { Kind = kind, EncodedByteOffset = frame.Extent.Start };
        return HammingDamage.ToException($"The frame at byte {frame.Extent.Start} {reason}", damage);
    }
}
