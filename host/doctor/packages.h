/* Advice on what to install. Distributions differ, so only a package that apt lists is named. */
#ifndef LYMPHCL_DOCTOR_PACKAGES_H
#define LYMPHCL_DOCTOR_PACKAGES_H

/* "install WHAT", with the command for the first of these packages that there is. A choice of
 * several packages has blanks between them, and the list ends with NULL. The caller frees it. */
char *install_advice(const char *what, const char *const *choices);
#define INSTALL_ADVICE(what, ...) install_advice(what, (const char *const[]){__VA_ARGS__, NULL})

#endif
