// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/changes.h"

#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/table.h"

static int open_script(struct ctl *ctl, struct ctl_script *script)
{
	script->file = open_memstream(&script->text, &script->len);
	return script->file ? 0 : ler_no_memory(&ctl->err);
}

static bool is_whole(const struct ctl_script *script)
{
	return !script->file ||
	       (!fflush(script->file) && !ferror(script->file));
}

static void free_script(struct ctl_script *script)
{
	if (script->file)
		fclose(script->file);
	free(script->text);
}

int ctl_open_changes(struct ctl *ctl)
{
	struct ctl_changes *changes = &ctl->changes;

	if (!ctl->commit.check)
		return open_script(ctl, &changes->drops) ?:
			       open_script(ctl, &changes->restores);
	return ctl->wants_diff && !ctl->out.json ?
		       open_script(ctl, &changes->diff) :
		       0;
}

int ctl_finish_changes(struct ctl *ctl)
{
	const struct ctl_changes *changes = &ctl->changes;

	if (is_whole(&changes->diff) && is_whole(&changes->drops) &&
	    is_whole(&changes->restores))
		return 0;
	return ler_no_memory(&ctl->err);
}

void ctl_free_changes(struct ctl_changes *changes)
{
	free_script(&changes->diff);
	free_script(&changes->drops);
	free_script(&changes->restores);
	*changes = (struct ctl_changes){ 0 };
}

static struct ler_printer printer_for(struct ctl_changes *changes,
				      enum ctl_voice voice, const char *origin)
{
	switch (voice) {
	case CTL_SAY_OLD:
		return (struct ler_printer){ changes->diff.file,
					     .prefix = "- " };
	case CTL_SAY_NEW:
		return (struct ler_printer){ changes->diff.file,
					     .prefix = "+ " };
	case CTL_SAY_CLAIMED:
		return (struct ler_printer){ changes->diff.file,
					     .prefix = "~ " };
	case CTL_SAY_DROP:
		return (struct ler_printer){ changes->drops.file };
	default:
		if (!*origin || !changes->restores.file)
			return (struct ler_printer){ changes->restores.file };
		stpcpy(stpcpy(stpcpy(changes->prefix, "origin "),
			      CTL_NAME(origin)),
		       " ");
		return (struct ler_printer){ changes->restores.file,
					     .prefix = changes->prefix };
	}
}

bool ctl_next_voice(struct ctl *ctl, unsigned int *left, const char *origin)
{
	struct ctl_changes *changes = &ctl->changes;
	struct ler_printer out = { 0 };

	while (*left && !out.file) {
		out = printer_for(changes, *left & -*left, origin);
		*left &= *left - 1;
	}
	if (!changes->is_saying)
		changes->out = ctl->out;
	ctl->out = out.file ? out : changes->out;
	ctl->saving = changes->is_saying = out.file;
	return out.file;
}

void ctl_count_change(struct ctl *ctl, bool existed, bool will_exist)
{
	ctl->changes.added += !existed;
	ctl->changes.modified += existed && will_exist;
	ctl->changes.removed += !will_exist;
}

void ctl_say_drop(struct ctl *ctl, const struct ctl_object *object,
		  struct ler_attrs key)
{
	ctl_say(ctl, CTL_SAY_DROP, "") {
		ler_print_object(&ctl->out, NULL);
		ler_print_words(&ctl->out, "drop");
		ler_print_hex(&ctl->out, object->name, key.start, key.len);
		ler_print_object_end(&ctl->out);
	}
}

static void print_attrs(struct ctl *ctl, const struct ctl_object *object,
			struct ler_attrs attrs)
{
	const struct ctl_table *table = object->data;
	union ler_any_row row;

	if (!ler_row_parse(table->type, attrs, &row))
		ctl_table_print(ctl, object, &row);
}

void ctl_note_addition(struct ctl *ctl, const struct ctl_object *object,
		       struct ler_attrs attrs, size_t key_len)
{
	const struct ctl_table *table = object->data;

	ctl->changes.added++;
	ctl_say(ctl, CTL_SAY_NEW, "")
		print_attrs(ctl, object, attrs);
	if (!table->name)
		attrs.len = key_len;
	ctl_say_drop(ctl, object, attrs);
}

void ctl_note_change(struct ctl *ctl, const struct ctl_object *object,
		     const void *old, struct ler_attrs attrs, bool differs)
{
	const struct ctl_table *table = object->data;

	ctl->changes.modified++;
	ctl_say(ctl, ctl_old_voices(differs), ler_row_origin(table->type, old))
		ctl_table_print(ctl, object, old);
	ctl_say(ctl, ctl_new_voices(differs), "")
		print_attrs(ctl, object, attrs);
}

void ctl_note_removal(struct ctl *ctl, const struct ctl_object *object,
		      const void *old)
{
	const struct ctl_table *table = object->data;

	ctl->changes.removed++;
	ctl_say(ctl, ctl_old_voices(true), ler_row_origin(table->type, old))
		ctl_table_print(ctl, object, old);
}

void ctl_print_changes(struct ctl *ctl)
{
	const struct ctl_changes *changes = &ctl->changes;
	static const char *const keys[] = { "added", "modified", "removed" };
	const uint32_t counts[] = { changes->added, changes->modified,
				    changes->removed };
	struct ler_printer *out = &ctl->out;

	if (changes->diff.len)
		fwrite(changes->diff.text, 1, changes->diff.len, out->file);
	if (!out->json)
		return;
	ler_print_object(out, NULL);
	if (changes->is_unknown)
		ler_print_null(out, "changed");
	else
		ler_print_flag(out, "changed", ctl->batch.count);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (changes->is_unknown)
			ler_print_null(out, keys[i]);
		else
			ler_print_uint(out, keys[i], counts[i]);
	}
	ler_print_object_end(out);
}
