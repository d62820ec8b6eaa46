namespace HammingStream.Tests;

/// <summary>An input that needs each rule. <see cref="FrameScript"/> explains the notation.</summary>
public class WaitRuleTests
{
    [Fact]
    public void In_a_file_a_new_stream_waits_for_what_follows() =>
        AssertPlaced("f A1..A5", "Overwritten x A@0:0?12345");

    [Fact]
    public void Frames_in_the_last_groups_room_wait_for_its_end_to_be_confirmed() =>
        AssertPlaced("A0..A3 f f | B0..B5", "A@0:0123 | Overwritten x x B@400:012345");

    [Fact]
    public void A_frame_in_another_groups_room_waits() =>
        AssertPlaced("f A1 | A2..A5", "| Overwritten x A@0:0?12345");

    [Fact]
    public void A_few_repeated_rows_wait() =>
        AssertPlaced("A0..A5 A5 | B1..B5", "A@0:012345 | Overwritten x B@400:0?12345");

    [Fact]
    public void A_new_stream_waits_while_the_last_is_open() =>
        AssertPlaced("P0..P5 f | Q1..Q5", "P@0:012345 | Overwritten x Q@400:0?12345");

    [Fact]
    public void So_does_one_after_a_broken_frame() =>
        AssertPlaced("h f | A2..A5", "| Overwritten x A@0:0?1?2345");

    [Fact]
    public void So_does_one_before_stray_bytes() =>
        AssertPlaced("f . | A2..A5", "| Overwritten x A@0:0?1?2345");

    [Fact]
    public void In_a_file_a_group_that_seems_to_have_moved_waits() =>
        AssertPlaced("P0..P5 | Q0..Q3 Q5 f", "P@0:012345 | Overwritten x Q@400:01235!4?5?");

    [Fact]
    public void A_group_with_too_few_rows_waits_for_the_rest_of_its_room() =>
        AssertPlaced("A0 A5 f | A3..A5", "| Overwritten x A@0:05!1?2?345");

    [Fact]
    public void So_does_one_whose_room_could_hold_its_data_rows_again() =>
        AssertPlaced("T0 T5 | T2..T5", "| Ambiguous T@0:05!1?2345");

    [Fact]
    public void A_noisy_group_that_ran_to_its_end_does_not_wait() =>
        AssertPlaced("a1..a5 |", "A@0:12345 |");

    [Fact]
    public void Nor_does_one_that_fills_its_room() =>
        AssertPlaced(". . . . A4 A5 |", "A@0:0?1?2?3?45 |");

    [Fact]
    public void Nor_does_one_whose_claims_take_turns() =>
        AssertPlaced("A0 A2 A2 A3 A5 |", "Ambiguous A@0:02!1?23 +A:5 |");

    private static void AssertPlaced(string input, string placed) => Assert.Equal(placed, FrameScript.Place(input));
}
