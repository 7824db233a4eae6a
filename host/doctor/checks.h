/* The doctor's checks, in the order in which it makes them. */
#ifndef LYMPHCL_DOCTOR_CHECKS_H
#define LYMPHCL_DOCTOR_CHECKS_H

#include "doctor/findings.h"

#define RUSTICL_LIBRARY "libRusticlOpenCL"

/* The folder of the ICD files, which tell OpenCL's loader where the drivers are. */
const char *icd_folder(void);
/* NULL if the library loads, and otherwise why not. The caller frees it. */
char *loading_fault(const char *library);
/* The first line of a file without its end, or "". The caller frees it. */
char *first_line(const char *folder, const char *name);
void check_drivers(findings *f);

/* An array as lymphcl_list_devices() gives it, or an object with the key "error". */
cJSON *find_devices(void);
void check_cards(findings *f, const cJSON *devices);
void check_devices(findings *f, const cJSON *devices);

void check_cache(findings *f);
void check_gnuplot(findings *f);
/* `library` is NULL in a build without MPI. */
void check_mpi(findings *f, const char *library);

#endif
