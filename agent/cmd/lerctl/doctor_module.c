// SPDX-License-Identifier: GPL-2.0
/* Why the module is not loaded, as far as the machine's files tell. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "agent/cmd/lerctl/doctor.h"

#define ABSENT "the ler module is not loaded"

static bool file_has(const char *path, const char *text)
{
	FILE *file = fopen(path, "re");
	bool found = false;
	char *line = NULL;
	size_t size;

	if (!file)
		return false;
	while (!found && getline(&line, &size, file) > 0)
		found = strstr(line, text);
	free(line);
	fclose(file);
	return found;
}

/* Lockdown, which Secure Boot turns on, enforces them without that parameter. */
static bool signatures_enforced(void)
{
	const char *lockdown = "/sys/kernel/security/lockdown";

	return file_has("/sys/module/module/parameters/sig_enforce", "Y") ||
	       file_has(lockdown, "[integrity]") ||
	       file_has(lockdown, "[confidentiality]");
}

static bool has_dkms_source(void)
{
	glob_t found;
	bool any = !glob("/usr/src/ler-*/dkms.conf", 0, NULL, &found);

	globfree(&found);
	return any;
}

static void report_installed(struct ctl *ctl)
{
	if (signatures_enforced())
		ctl_problem(
			ctl, "module",
			"modprobe ler || mokutil --import /var/lib/dkms/mok.pub",
			ABSENT
			", and this kernel takes only modules whose key is enrolled, as under Secure Boot; enrolling takes a reboot");
	else
		ctl_problem(ctl, "module", "modprobe ler", ABSENT);
}

void doctor_absent_module(struct ctl *ctl)
{
	struct utsname system;
	const char *release = system.release;

	uname(&system);
	if (file_has(CTL_FORMAT("/lib/modules/%s/modules.dep", release),
		     "/ler.ko"))
		report_installed(ctl);
	else if (!has_dkms_source())
		ctl_problem(ctl, "module",
			    "install the package ler-dkms, or run make install",
			    ABSENT ", nor installed for kernel %s", release);
	else if (access(CTL_FORMAT("/lib/modules/%s/build/Makefile", release),
			F_OK))
		ctl_problem(
			ctl, "module",
			DOCTOR_FIX(
				"apt install linux-headers-%s && modprobe ler",
				release),
			ABSENT
			": DKMS cannot build it without the headers of kernel %s",
			release);
	else
		ctl_problem(
			ctl, "module",
			DOCTOR_FIX("dkms autoinstall -k %s && modprobe ler",
				   release),
			ABSENT
			": DKMS has not built it for kernel %s; if it has tried, see /var/lib/dkms/ler/*/build/make.log",
			release);
}
