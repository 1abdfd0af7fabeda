// SPDX-License-Identifier: GPL-2.0
#include "selftests/unit/reprint.h"

#include <glob.h>
#include <stdlib.h>

#include "agent/cmd/lerctl/apply.h"
#include "agent/cmd/lerctl/host.h"
#include "agent/cmd/lerctl/table.h"

int __wrap_ler_client_open(struct ler_client **client, struct ler_error *err);
int __wrap_ler_text_read(struct ler_text *text, const char *path,
			 struct ler_error *err);
int __wrap_host_find_link(const char *name, struct host_link *link,
			  struct ler_error *err);
int __wrap_glob(const char *pattern, int flags, void *on_error, glob_t *found);

int __wrap_glob(const char *pattern, int flags, void *on_error, glob_t *found)
{
	return GLOB_NOMATCH;
}

int __wrap_host_find_link(const char *name, struct host_link *link,
			  struct ler_error *err)
{
	return -ENOENT;
}

int __wrap_ler_client_open(struct ler_client **client, struct ler_error *err)
{
	return ler_fail(err, -ENODEV, "no kernel");
}

int __wrap_ler_text_read(struct ler_text *text, const char *path,
			 struct ler_error *err)
{
	*text = (struct ler_text){ .name = path };
	return ler_fail(err, -ENOENT, "no files");
}

static void print_rows(struct ctl *ctl, const struct ctl_object *object,
		       FILE *wire)
{
	const struct ctl_declared *declared = ctl_state(ctl, object);
	const struct ctl_entry *entry = NULL;
	union ler_any_row row;

	while ((entry = ler_dict_next(&declared->entries, entry))) {
		if (entry->intent != CTL_WANT_ROW)
			continue;
		if (ctl_entry_row(object->data, entry, &row))
			abort();
		ctl_table_print(ctl, object, &row);
		fwrite(entry->attrs, 1, entry->len, wire);
	}
}

int reprint(struct reprint *result, const void *file, size_t len, bool json)
{
	static const struct ctl_object *const objects[] = {
		&ctl_lsp,    &ctl_out_segment, &ctl_label, &ctl_xc,
		&ctl_tunnel, &ctl_encap,       &ctl_ftn,   &ctl_record,
	};
	struct ctl ctl = { .saving = true, .out.json = json };
	FILE *wire = open_memstream(&result->wire, &result->wire_len);
	int ret = ler_text_decode(&ctl.input, "f", file, len, &ctl.err);

	ctl.out.file = open_memstream(&result->text, &result->text_len);
	if (!ret)
		ret = ctl_read_commands(&ctl, ctl_declare_command);
	for (size_t i = 0; !ret && i < ARRAY_SIZE(objects); i++)
		print_rows(&ctl, objects[i], wire);
	result->err = ctl.err;
	fclose(wire);
	fclose(ctl.out.file);
	ctl_close(&ctl);
	return ret;
}

void reprint_free(struct reprint *result)
{
	free(result->text);
	free(result->wire);
}
