using System.Numerics;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Decoding;

/// <summary>Tells the counters and the subscribers what was put right in one frame, of any version.</summary>
/// <param name="Faults">What was wrong with the frame.</param>
/// <param name="Extent">Where it lay in the input.</param>
/// <param name="DataOffset">Where its data belongs.</param>
/// <param name="DataStart">Where that data starts in its body.</param>
/// <param name="DataLength">The length of that data.</param>
internal readonly record struct FaultReport(
    FrameFaults Faults, FrameExtent Extent, long DataOffset, int DataStart, int DataLength)
{
    public static FaultReport ForFrame(Frame frame, long dataOffset) =>
        new(frame.Faults, frame.Extent, dataOffset, frame.Fields.Length, frame.DataLength);

    public static FaultReport ForRow(FrameFaults faults, FrameExtent extent, GroupShape shape, int row, long groupOffset)
    {
        // Parity protects the whole group, so its corrections are put down to the group's last byte.
        int start = Math.Min(shape.StartOf(row), Math.Max(0, shape.DataLength - 1));
        return new FaultReport(faults, extent, groupOffset + start, GroupLabel.Length, shape.DataIn(row));
    }

    /// <summary>Raises the corrections in wire order.</summary>
    public void Send(DecoderEvents events)
    {
        events.CountRestored(Faults.RestoredBytes);
        if (Faults.Flips.IsEmpty)
        {
            // A subscriber who came after the frame was read gets no places, but the count stays right.
            events.CountCorrections(Faults.FlippedBits);
            return;
        }

        SendDelimiter(Faults.Flips.Header, start: 0, events);
        for (HammingBit plane = HammingBit.P1; plane <= HammingBit.D4; plane++)
        {
            SendPlane(plane, events);
        }

        SendDelimiter(Faults.Flips.Trailer, start: Extent.WireLength - Delimiter.Length, events);
    }

    /// <summary>Clears the most significant bit that is set in a byte, and returns its lane.</summary>
    private static int TakeFirstLane(ref uint lanes)
    {
        int lane = 7 - BitOperations.Log2(lanes);
        lanes ^= 0x80u >> lane;
        return lane;
    }

    private void SendDelimiter(ReadOnlySpan<byte> flips, int start, DecoderEvents events)
    {
        for (int index = 0; index < flips.Length; index++)
        {
            for (uint lanes = flips[index]; lanes != 0;)
            {
                long bitOffset = BitOffsetOf(start + index, TakeFirstLane(ref lanes));
                events.Report(new HammingCorrection(bitOffset, DataOffset, HammingBit.P1, Syndrome: 0));
            }
        }
    }

    private void SendPlane(HammingBit plane, DecoderEvents events)
    {
        FlipList columns = Faults.Flips;
        int planeLength = FrameLayout.PlaneLengthOf(Extent.WireLength);
        int planeStart = Delimiter.Length + ((int)plane * planeLength);
        for (int entry = 0; entry < columns.ColumnCount; entry++)
        {
            (int column, PlaneColumn flips) = columns[entry];
            for (uint lanes = flips[plane]; lanes != 0;)
            {
                int lane = TakeFirstLane(ref lanes);
                int bodyIndex = (lane % PlaneKernel.Quarters * planeLength) + column;
                long nearestData = DataOffset + Math.Max(0, Math.Min(bodyIndex - DataStart, DataLength - 1));
                long bitOffset = BitOffsetOf(planeStart + column, lane);
                events.Report(new HammingCorrection(bitOffset, nearestData, plane, flips.Syndrome(lane)));
            }
        }
    }

    private long BitOffsetOf(int index, int lane) => (new Splice(Extent, Faults.Join).InputOffsetOf(index) * 8) + lane;
}
