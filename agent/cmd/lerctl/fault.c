// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/fault.h"

#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/source.h"

#define EXCERPT_SIZE 56

/* Its key is the line. It ends with the text, which is shorter than the array. */
struct fault {
	uint32_t line;
	struct ler_error err;
};

/* These would go away by themselves, or come again on any other line. */
static bool is_of_no_line(int code)
{
	return code == -ENOMEM || code == -EINTR || code == -ESTALE;
}

int ctl_note_fault(struct ctl *ctl, int code)
{
	size_t size =
		offsetof(struct ler_error, text) + strlen(ctl->err.text) + 1;
	uint32_t line = ctl->blamed;
	struct fault *fault;

	if (!ctl->goes_on || !line || is_of_no_line(code))
		return code;
	if (!ctl_is_fault(ctl, line)) {
		fault = ler_dict_obtain(&ctl->faults, &line, sizeof(line),
					offsetof(struct fault, err) + size);
		if (!fault)
			return ler_no_memory(&ctl->err);
		fault->line = line;
		memcpy(&fault->err, &ctl->err, size);
	}
	ctl->blamed = 0;
	ler_fail(&ctl->err, 0, "%s", "");
	return 0;
}

int ctl_excuse_faults(struct ctl *ctl, const char *what)
{
	const struct fault *fault = NULL;

	while ((fault = ler_dict_next(&ctl->faults, fault))) {
		const char *line = ctl_line_text(ctl, fault->line);

		if (ctl_warn(ctl, 0, "%s: %s: %s", what,
			     ler_quote((char[EXCERPT_SIZE]){ 0 }, EXCERPT_SIZE,
				       line, strcspn(line, "\n")),
			     fault->err.text + fault->err.why))
			return -ENOMEM;
	}
	return 0;
}

static int by_line(const void *a, const void *b)
{
	uint32_t left = (*(const struct fault *const *)a)->line;
	uint32_t right = (*(const struct fault *const *)b)->line;

	return (left > right) - (left < right);
}

static void print_error(struct ler_printer *out, const struct ler_error *err)
{
	if (!out->json) {
		fprintf(out->file, "lerctl: %s\n", err->text);
		return;
	}
	ler_print_object(out, NULL);
	if (err->line) {
		ler_print_text(out, "file", err->text, err->file_len);
		ler_print_uint(out, "line", err->line);
	}
	ler_print_string(out, "message", err->text + err->why);
	ler_print_object_end(out);
}

static void print_faults(struct ler_printer *out, const struct ler_dict *faults)
{
	const struct fault **sorted =
		calloc(faults->count + 1, sizeof(struct fault *));
	const struct fault *fault = NULL;
	size_t count = 0;

	while ((fault = ler_dict_next(faults, fault))) {
		if (sorted)
			sorted[count++] = fault;
		else
			print_error(out, &fault->err);
	}
	if (sorted)
		qsort(sorted, count, sizeof(struct fault *), by_line);
	for (size_t i = 0; i < count; i++)
		print_error(out, &sorted[i]->err);
	free(sorted);
}

static void print_warnings(struct ler_printer *out, const struct ctl *ctl)
{
	const void *warning = NULL;

	if (!out->json) {
		ctl_print_warnings(ctl);
		return;
	}
	ler_print_list(out, "warnings");
	while ((warning = ler_dict_next(&ctl->warnings, warning)))
		ler_print_string(out, NULL, ler_dict_key(warning, NULL));
	ler_print_list_end(out);
}

bool ctl_print_failure(struct ctl *ctl, int code)
{
	struct ler_printer out = { stderr, ctl->out.json };
	const struct fault *fault = ler_dict_next(&ctl->faults, NULL);
	const struct ler_error *first = fault ? &fault->err : &ctl->err;

	if (!fault && !*ctl->err.text)
		ler_fail(&ctl->err, code, "%s", strerror(-code));
	fflush(ctl->out.file);
	ler_print_object(&out, NULL);
	if (out.json)
		ler_print_string(&out, "error", first->text);
	if (ctl->strict && code == -ECANCELED)
		print_warnings(&out, ctl);
	ler_print_list(&out, "errors");
	print_faults(&out, &ctl->faults);
	if (*ctl->err.text)
		print_error(&out, &ctl->err);
	ler_print_list_end(&out);
	ler_print_object_end(&out);
	return first->usage;
}
