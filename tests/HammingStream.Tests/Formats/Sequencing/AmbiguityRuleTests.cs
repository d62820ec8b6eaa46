namespace HammingStream.Tests;

/// <summary>An input that needs each rule. <see cref="FrameScript"/> explains the notation.</summary>
public class AmbiguityRuleTests
{
    [Fact]
    public void A_second_pass_with_other_rows_is_ambiguous() =>
        AssertPlaced("A0..A4 A0..A5", "A@0:01234 Ambiguous A@400:012345");

    [Fact]
    public void Two_equal_archives_in_the_room_of_one_are_ambiguous() =>
        AssertPlaced("T4 T5 T0 T5", "T@0:45 Ambiguous T@200:05");

    [Fact]
    public void A_stream_that_starts_under_a_delivered_one_was_overwritten()
    {
        AssertPlaced("f | A1..A5", "f@0 | Overwritten A@10:12345");
        AssertPlaced("f o", "f@0 Overwritten f@10");
    }

    [Fact]
    public void So_was_one_whose_missing_groups_the_input_has_no_room_for() =>
        AssertPlaced("A0..A5 Q0..Q5", "A@0:012345 Overwritten Q@800:012345");

    [Fact]
    public void A_stream_of_several_groups_that_is_cut_and_begins_again_is_ambiguous() =>
        AssertPlaced("P0..P5 Q0..Q4 P0..P5 Q0..Q5", "P@0:012345 Q@400:01234 Ambiguous P@800:012345 Q@1200:012345");

    [Fact]
    public void Any_row_that_comes_again_or_late_is_ambiguous()
    {
        AssertPlaced("A0 A0..A5", "Ambiguous A@0:0012345");
        AssertPlaced("A0..A5 A5", "A@0:012345 Ambiguous +A:5");
        AssertPlaced("P0..P5 . P0..P5 Q0..Q5", "P@0:012345 Ambiguous +P:012345 Q@400:012345");
    }

    [Fact]
    public void A_second_copy_that_is_cut_short_is_ambiguous()
    {
        AssertPlaced("A0..A5 A0..A3", "A@0:012345 A@400:0123 Ambiguous");
        AssertPlaced("A0..A5 A0..A3 B0..B5", "A@0:012345 A@400:0123 Ambiguous B@800:012345");
    }

    private static void AssertPlaced(string input, string placed) => Assert.Equal(placed, FrameScript.Place(input));
}
