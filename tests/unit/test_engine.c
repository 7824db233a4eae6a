/* Choices that the engine makes for hardware that need not be present. */
#include "check.h"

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
    lymphcl_code code = devices_choose(&all, request, fp64, rank, ranks, &picked);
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

TEST(gpu_layouts_follow_the_ensemble)
{
    plan many = planned("", 1000000), few = planned("", 2000);
    assert_true(many.columns == 32 && many.in_local_memory && many.parts == 5);
    assert_true(few.parts == 20 && few.groups >= 80);
    assert_int_equal(planned("vessel: {lymphangions: 64}", 1000).subteams, 64);
    plan fine = planned("vessel: {cells: 2000}", 10);
    assert_true(fine.parts == 250 && !fine.in_local_memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_gpu_is_the_default_and_no_card_is_taken_twice),
        cmocka_unit_test(ranks_on_a_node_take_different_gpus),
        cmocka_unit_test(gpu_layouts_follow_the_ensemble),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
