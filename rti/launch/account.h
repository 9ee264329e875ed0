// run.json: how a run went. Unlike the results, it differs from one run to the next.
#ifndef RTI_LAUNCH_ACCOUNT_H
#define RTI_LAUNCH_ACCOUNT_H

#include "launch/run.h"

// "reached the end", for instance.
const char *account_ending_text(ending_t ending);

// Appends the text, which lists the files drafted so far. `error` is NULL unless the run failed.
void account_write(run_t *run, const char *error, tutti_buffer_t *text);

// Appends the data of the run's page, as the run now stands.
bool account_report_data(run_t *run, const char *error, tutti_buffer_t *data, problem_t *problem);

#endif
