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
    public void Two_versions_that_can_each_give_the_data_are_ambiguous() =>
        AssertPlaced("T0..T2 U3..U5", "Ambiguous T@0:0123?4?5?");

    [Fact]
    public void A_group_that_starts_under_a_delivered_stream_is_ambiguous() =>
        AssertPlaced("f | A1..A5", "f@0 | Ambiguous A@10:12345");

    [Fact]
    public void A_restart_after_stray_bytes_is_ambiguous()
    {
        AssertPlaced("A0 A1 . A0..A5", "Ambiguous A@0:010!12345");
        AssertPlaced("P0..P5 . P0..P5 Q0..Q5", "P@0:012345 +P:012345 Ambiguous Q@400:012345");
    }

    [Fact]
    public void A_restart_with_a_broken_frame_before_the_first_pass_is_ambiguous() =>
        AssertPlaced("h A1 A1..A5", "Ambiguous A@0:0?112345");

    [Fact]
    public void A_restart_after_one_cut_frame_is_not() =>
        AssertPlaced("A0 A1 k A0..A5", "A@0:010!12345");

    [Fact]
    public void A_stream_of_several_groups_that_is_cut_and_begins_again_is_ambiguous() =>
        AssertPlaced("P0..P5 Q0..Q4 P0..P5 Q0..Q5", "P@0:012345 Q@400:01234 Ambiguous P@800:012345 Q@1200:012345");

    [Fact]
    public void Half_the_rows_twice_are_ambiguous()
    {
        AssertPlaced("A0..A2 A0..A5", "A@0:0120!1!2345 Ambiguous");
        AssertPlaced("A0..A5 A3..A5", "A@0:012345 +A:345 Ambiguous");
    }

    [Fact]
    public void A_second_copy_that_is_cut_short_is_ambiguous()
    {
        AssertPlaced("A0..A5 A0..A3", "A@0:012345 A@400:0123 Ambiguous");
        AssertPlaced("A0..A5 A0..A3 B0..B5", "A@0:012345 A@400:0123 Ambiguous B@800:012345");
        AssertPlaced("A0..A5 A0..A3 A2", "A@0:012345 A@400:0123 +A:2 Ambiguous");
    }

    private static void AssertPlaced(string input, string placed) => Assert.Equal(placed, FrameScript.Place(input));
}
