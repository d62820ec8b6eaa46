namespace HammingStream.Tests;

/// <summary>The sequencer alone. <see cref="FrameScript"/> explains the notation.</summary>
public class SequencerTests
{
    [Theory]
    [InlineData("A0 A1 A2 A3 A4 A5 f B0 B1 B2 B3 B4 B5", "A@0:012345 f@400 B@410:012345")]
    [InlineData("P0 P1 P2 P3 P4 P5 Q0 Q1 Q2 Q3 Q4 Q5", "P@0:012345 Q@400:012345")]
    [InlineData("A0 A1 A2 A3 A4 A5 A0 A1 A2 A3 A4 A5", "A@0:012345 A@400:012345")]
    public void Streams_and_groups_follow_each_other(string input, string placed) =>
        Assert.Equal(placed, FrameScript.Place(input));

    [Theory]
    [InlineData(". A1 . A3 A4 .", "A@0:0?12?345?")]
    [InlineData("A0 A1 A2 A3 A4 . . A1 A2 A3 A4 A5", "A@0:012345? A@400:0?12345")]
    [InlineData("A0 A1 A4 A5", "A@0:0145")]
    public void Rows_without_a_frame_are_placed_by_position_where_there_is_room(string input, string placed) =>
        Assert.Equal(placed, FrameScript.Place(input));

    [Theory]
    [InlineData("A0 A1 B0 A3 A4 A5", "Overwritten x A@0:012?345")]
    [InlineData("B0 A1 A2 A3 A4 A5", "Overwritten x A@0:0?12345")]
    [InlineData("f A1 A2 A3 A4 f", "Overwritten x x A@0:0?12345?")]
    [InlineData("P0 Q5 P2 P3 P4 P5 P0 Q1 Q2 Q3 Q4 Q5", "Overwritten x P@0:01?2345 Overwritten x Q@400:0?12345")]
    [InlineData("P0 P1 P2 P3 P4 P5 R0 R1 R2 R3 Q4 Q5", "P@0:012345 Overwritten x x x x Q@400:0?1?2?3?45")]
    public void Frames_that_landed_on_a_group_are_intruders(string input, string placed) =>
        Assert.Equal(placed, FrameScript.Place(input));

    [Theory]
    [InlineData("A0 A2 A1 A3 A4 A5", "Ambiguous A@0:02!1!1?2?345")]
    [InlineData("A0 A1 A0 A1 A2 A3 A4 A5", "Ambiguous A@0:010!12345")]
    public void A_groups_own_frames_are_used_wherever_they_lie(string input, string placed) =>
        Assert.Equal(placed, FrameScript.Place(input));

    [Theory]
    [InlineData("A0 A1 A2 A3 f", "A@0:0123 f@400")]
    [InlineData("A0 A1 A2 A3 B1 B2 B3 B4 B5", "A@0:0123 B@400:12345")]
    public void What_follows_a_group_that_was_cut_is_a_stream_of_its_own(string input, string placed) =>
        Assert.Equal(placed, FrameScript.Place(input));

    [Theory]
    [InlineData("Q0 Q1 Q2 Q3 Q4 Q5", "Missing<400 Q@400:012345")]
    [InlineData("P0 P1 P2 P3 P4 P5 R0 R1 R2 R3 R4 R5", "P@0:012345 Discontinuity R@400:012345")]
    [InlineData("P0 P1 P2 P3 P4 P5 f", "P@0:012345 Truncated f@400")]
    [InlineData("A0 A1 A2 A3 A4 A0 A1 A2 A3 A4 A5", "A@0:01234 Ambiguous A@400:012345")]
    public void Losses_and_doubts_come_before_what_follows_them(string input, string placed) =>
        Assert.Equal(placed, FrameScript.Place(input));
}
