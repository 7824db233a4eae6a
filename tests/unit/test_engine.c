/* Choices that the engine makes for hardware that need not be present. */
#include "check.h"

#include "engine/device_choice.h"
#include "engine/plan.h"
#include "input/read.h"

static device gpu(int platform, cl_uint vendor, cl_uint units)
{
    static char platforms[4];
    return (device){.platform_id = (cl_platform_id)(void *)&platforms[platform],
                    .is_gpu = true,
                    .has_fp64 = true,
                    .vendor = vendor,
                    .units = units,
                    .lanes = 64,
                    .megahertz = 1500,
                    .width = {1, 1},
                    .largest_group = 1024,
                    .memory = 8UL << 30,
                    .largest_buffer = 2UL << 30,
                    .local_memory = 48 << 10};
}

static const char *chosen(const char *request, bool fp64, int rank, int ranks)
{
    static char numbers[16];
    device machine[] = {gpu(0, 1, 64), gpu(1, 2, 40), gpu(1, 2, 80), gpu(2, 2, 40), gpu(3, 1, 96)};
    machine[0].is_gpu = false;
    machine[4].is_integrated = true;
    machine[4].has_fp64 = false;
    for (size_t i = 0; i < COUNT_OF(machine); i++)
        machine[i].number = i;
    buffer all = {(char *)machine, sizeof machine, sizeof machine, false}, picked = {0};
    lymphcl_code code =
        devices_choose(&all, &(device_request){request, fp64, rank, ranks, NULL}, &picked, NULL);
    memset(numbers, 0, sizeof numbers);
    for (size_t i = 0; i < ITEM_COUNT(picked, device) && i < COUNT_OF(machine); i++)
        numbers[i] = (char)('0' + ITEMS(picked, device)[i].number);
    buffer_free(&picked);
    return code == LYMPHCL_OK ? numbers : "refused";
}

TEST(the_best_gpu_is_the_default_and_no_card_is_taken_twice)
{
    assert_string_equal(chosen("", false, 0, 1), "2");
    assert_string_equal(chosen("all", false, 0, 1), "214");
    assert_string_equal(chosen("all", true, 0, 1), "21");
    assert_string_equal(chosen("0, 3", false, 0, 1), "03");
    assert_string_equal(chosen("4", true, 0, 1), "refused");
    assert_string_equal(chosen("1,1", false, 0, 1), "refused");
    assert_string_equal(chosen("5", false, 0, 1), "refused");
}

TEST(ranks_on_a_node_take_different_gpus)
{
    assert_string_equal(chosen("", false, 1, 2), "1");
    assert_string_equal(chosen("", false, 3, 4), "2");
    assert_string_equal(chosen("all", false, 0, 2), "24");
    assert_string_equal(chosen("all", false, 1, 2), "1");
}

static plan planned(const char *yaml, size_t members)
{
    spec *s;
    plan p;
    device d = gpu(0, 1, 80);
    assert_ok(read_resolved_ensemble(yaml, "e.yaml", &s));
    assert_ok(plan_make(&d, s, members, &(plan_request){0}, &p));
    assert_true(p.width == 1 && p.columns * p.subteams * p.parts <= 256);
    spec_free(s);
    return p;
}

TEST(gpu_layouts_follow_the_vessel_and_never_the_number_of_members)
{
    plan many = planned("", 1000000), one = planned("", 1);
    assert_true(many.columns == 32 && many.in_local_memory && many.parts == 8);
    assert_string_equal(plan_text(&many).text, plan_text(&one).text);
    assert_int_equal(planned("vessel: {lymphangions: 64}", 1000).subteams, 64);
    plan fine = planned("vessel: {cells: 2000}", 10);
    assert_true(fine.parts == 256 && !fine.in_local_memory);
    assert_true(planned("run: {scheme: implicit}", 10).work_in_registers);
}

TEST(the_words_for_a_layout_give_that_layout_again)
{
    const device d = gpu(0, 1, 80);
    for (int lymphangions = 1; lymphangions < 40; lymphangions += 3) {
        char yaml[64];
        spec *s;
        format_text(yaml, sizeof yaml, "vessel: {lymphangions: %d}", lymphangions);
        assert_ok(read_resolved_ensemble(yaml, "e.yaml", &s));
        for (int team = 0; team < 100; team++) {
            plan first, again;
            plan_request request = {.team = team};
            assert_ok(plan_make(&d, s, 100, &request, &first));
            assert_true(plan_parse(plan_text(&first).text, &request));
            assert_ok(plan_make(&d, s, 100, &request, &again));
            assert_true(again.subteams == first.subteams && again.parts == first.parts);
            assert_string_equal(plan_text(&again).text, plan_text(&first).text);
        }
        spec_free(s);
    }
    static const char *const unfit[] = {"", "fp32, width 3, team 1, group 1",
                                        "fp32, width 1, team 8, group 4",
                                        "fp32\n, width 1, team 1, group 1"};
    for (size_t i = 0; i < COUNT_OF(unfit); i++)
        assert_false(plan_parse(unfit[i], &(plan_request){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_gpu_is_the_default_and_no_card_is_taken_twice),
        cmocka_unit_test(ranks_on_a_node_take_different_gpus),
        cmocka_unit_test(gpu_layouts_follow_the_vessel_and_never_the_number_of_members),
        cmocka_unit_test(the_words_for_a_layout_give_that_layout_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
