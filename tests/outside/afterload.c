#include <lymphcl/lymphcl.h>
#include <stdio.h>

int main(void)
{
    const char *names[] = {"p_out"};
    const double outlet[] = {4, 6, 9}, *columns[] = {outlet};
    double ef[3] = {0};
    lymphcl_ensemble *ensemble = NULL;
    lymphcl_run *run = NULL;
    lymphcl_result *result = NULL;
    int failed = lymphcl_ensemble_create(&ensemble) ||
                 lymphcl_ensemble_set(ensemble, "p_in", "3 cmH2O") ||
                 lymphcl_ensemble_set_members(ensemble, 3, 1, names, columns) ||
                 lymphcl_run_create(ensemble, &run) || lymphcl_run_execute(run, &result) ||
                 lymphcl_result_read(result, "ef", ef, 3);
    if (failed)
        fprintf(stderr, "%s\n", lymphcl_last_error());
    else
        printf("%.2f %.2f %.2f\n", ef[0], ef[1], ef[2]);
    lymphcl_result_free(result);
    lymphcl_run_free(run);
    lymphcl_ensemble_free(ensemble);
    return failed;
}
