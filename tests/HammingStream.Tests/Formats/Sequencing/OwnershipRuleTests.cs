namespace HammingStream.Tests;

/// <summary>An input that needs each rule. <see cref="FrameScript"/> explains the notation.</summary>
public class OwnershipRuleTests
{
    [Fact]
    public void A_corrupt_frame_of_a_rows_length_has_landed_on_the_last_group() =>
        AssertPlaced("A0..A3 c", "A@0:0123 x");

    [Fact]
    public void So_have_any_frames_before_its_confirmed_end() =>
        AssertPlaced("A0..A3 f f | B0..B5", "A@0:0123 | Overwritten x x B@400:012345");

    [Fact]
    public void Frames_before_the_next_group_of_an_open_stream_are_intruders() =>
        AssertPlaced("P0..P5 f Q0..Q5", "P@0:012345 Overwritten x Q@400:012345");

    [Fact]
    public void So_are_frames_before_a_later_group_that_is_in_its_place() =>
        AssertPlaced("P0..P5 f . . . . . N0..N5", "P@0:012345 Overwritten x N@800:012345");

    [Fact]
    public void A_scrap_of_a_later_group_that_is_in_its_place_is_no_intruder() =>
        AssertPlaced("P0..P5 . . . . . . N0 . . . . . Z0..Z5", "P@0:012345 N@800:01?2?3?4?5? Z@1200:012345");

    [Fact]
    public void Nor_is_most_of_a_later_group_wherever_it_lies() =>
        AssertPlaced("P0..P5 . . . N0..N5 . . . Z0..Z5", "P@0:012345 N@800:012345 Z@1200:012345");

    [Fact]
    public void The_lost_opening_of_a_Framed_stream_confirms_the_end_of_a_group() =>
        AssertPlaced("A0..A4 f . o", "Overwritten x A@0:012345? StrayBytes f@400");

    [Fact]
    public void One_frame_of_the_next_group_displaces_a_Framed_stream() =>
        AssertPlaced("P0..P5 f . . . . Q5", "P@0:012345 Overwritten x Q@400:0?1?2?3?4?5");

    [Fact]
    public void Half_a_group_displaces_a_stronger_claim_that_lies_within_it() =>
        AssertPlaced("T0 T1 . . L4..L7 .", "Overwritten x x L@0:0?1?2?3?45678?");

    [Fact]
    public void A_frame_that_has_itself_landed_on_a_group_displaces_nothing() =>
        AssertPlaced("A0 A1 A3 A4 U4", "Overwritten x A@0:01345?");

    [Fact]
    public void The_end_of_a_stream_confirms_the_start_of_a_group() =>
        AssertPlaced("f A1 A2 A2..A5", "f@0 Ambiguous A@10:1!2!0?1?2345");

    [Fact]
    public void Of_two_claims_the_one_that_follows_from_the_last_group_wins() =>
        AssertPlaced("P0..P5 R0..R3 Q4 Q5", "P@0:012345 Overwritten x x x x Q@400:0?1?2?3?45");

    [Fact]
    public void Or_else_the_one_with_enough_frames() =>
        AssertPlaced("T0 T1 B2..B4 .", "Overwritten x x x T@0:012?3?4?5?");

    [Fact]
    public void Or_else_the_one_that_the_next_group_follows_from() =>
        AssertPlaced("A0..A2 P3..P5 Q0..Q5", "Overwritten x x x P@0:0?1?2?345 Q@400:012345");

    [Fact]
    public void Or_else_the_one_with_more_frames() =>
        AssertPlaced("A0 A1 B2..B4 .", "Overwritten x x B@0:0?1?2345?");

    [Fact]
    public void Claims_on_both_sides_of_a_slip_count_their_frames_together() =>
        AssertPlaced("f A1 , A2..A5", "Overwritten x A@0:0?12345");

    [Fact]
    public void A_group_ends_where_its_end_is_confirmed() =>
        AssertPlaced("A0..A3 . . B0..B5 A4 A5", "A@0:01234?5? B@400:012345 A@800:45");

    [Fact]
    public void A_stream_that_ends_where_a_group_starts_is_no_insertion() =>
        AssertPlaced("A0 A1 f . . A2..A5", "A@0:01 f@400 A@410:0?1?2345");

    [Fact]
    public void Scraps_do_not_swallow_the_stream_between_them() =>
        AssertPlaced("L0 f L1", "L@0:0 f@700 Overwritten L@710:1");

    [Fact]
    public void An_insertion_may_be_longer_than_its_group() =>
        AssertPlaced("A0 . . . . . . . A1..A5", "A@0:012345");

    [Fact]
    public void A_group_may_go_back_to_earlier_rows() =>
        AssertPlaced("A0 A1 A0..A5", "Ambiguous A@0:010!12345");

    [Fact]
    public void Two_passes_that_could_each_be_a_stream_are_kept_apart()
    {
        AssertPlaced("A0..A4 A0..A5", "A@0:01234 Ambiguous A@400:012345");
        AssertPlaced("A0 A1 a2..a4 A0..A5", "A@0:01234 Ambiguous A@400:012345");
    }

    [Fact]
    public void So_is_a_second_pass_that_can_give_what_the_first_could_not() =>
        AssertPlaced("p0..p5 P0..P5 Q0..Q5", "P@0:012345 Truncated P@400:012345 Q@800:012345");

    [Fact]
    public void Bytes_up_to_where_a_group_was_expected_to_end_are_not_stray() =>
        AssertPlaced("A0..A3 A5 . | f", "A@0:01235 | f@400");

    private static void AssertPlaced(string input, string placed) => Assert.Equal(placed, FrameScript.Place(input));
}
