# SPDX-License-Identifier: GPL-2.0-only
#
# "make rpm" fills in the version.

%global debug_package %{nil}
%global _build_id_links none
%global units aclb-metrics.timer aclb-scrub.timer aclb-tune.service

Name:           dm-aclb
Version:        @VERSION@
Release:        1%{?dist}
Summary:        Device-mapper cache on several SSDs
License:        GPL-2.0-only
Source0:        %{name}-%{version}.tar.gz
BuildRequires:  gcc make pkgconfig
BuildRequires:  pkgconfig(blkid) pkgconfig(devmapper) pkgconfig(json-c)
BuildRequires:  pkgconfig(libcurl) pkgconfig(libnvme) pkgconfig(libudev)
BuildRequires:  pkgconfig(ncursesw) pkgconfig(uuid) pkgconfig(zlib)

%global about %{expand:dm-aclb caches one slow disk on 1 to 64 SSDs of any mix of size and speed, and
picks an SSD for each block by load. The disk keeps its data as it is.}

%description
%{about}

%package dkms
Summary:        Device-mapper cache on several SSDs - kernel module
BuildArch:      noarch
Requires:       dkms
Requires(preun): dkms
Requires(posttrans): dkms
Recommends:     %{name}-tools

%description dkms
%{about}

This package has the module's source, which DKMS builds for each kernel whose
headers are installed.

%package tools
Summary:        Device-mapper cache on several SSDs - tools
Requires:       device-mapper
Recommends:     %{name}-dkms

%description tools
%{about}

This package has the aclb command, which creates, watches, tunes and recovers
pools, the udev rules and systemd units that start them at boot, and aclb-sim,
which shows what a pool would do with a block trace.

%prep
%setup -q

%build
%{?set_build_flags}
make %{?_smp_mflags} userspace

%install
make install PREFIX=%{_prefix} SBINDIR=%{_sbindir} DESTDIR=%{buildroot}

# Not post: an upgrade runs the old package's preun after that, and would undo it.
%posttrans dkms
for headers in /lib/modules/*/build; do
	[ -e "$headers" ] || continue
	kernel=$(basename "${headers%/build}")
	dkms install %{name}/%{version} -k "$kernel" ||
		echo "%{name}: the module was not built for kernel $kernel" >&2
done

%preun dkms
dkms remove %{name}/%{version} --all || :

# Only these two units: installing, upgrading or removing must never start or stop a pool.
%preun tools
if [ "$1" = 0 ] && [ -d /etc/aclb/root ]; then
	echo "%{name}: the next initramfs would mount / past its cache; run 'aclb root --off' first" >&2
	exit 1
fi
[ "$1" != 0 ] || systemctl --quiet disable %{units} || :
[ "$1" != 0 ] || [ ! -d /run/systemd/system ] || systemctl stop %{units} || :

%posttrans tools
if [ -d /run/systemd/system ]; then
	systemctl daemon-reload && systemctl try-restart %{units} || :
fi

%files dkms
%license COPYING
%{_prefix}/src/%{name}-%{version}

%files tools
%license COPYING
%{_bindir}/aclb-sim
%{_sbindir}/aclb
%{_sbindir}/aclb-tune
%{_prefix}/lib/systemd/system/aclb-*
%{_prefix}/lib/systemd/system/*.target.wants/aclb-*
%{_prefix}/lib/systemd/system-shutdown/zz-aclb
%{_prefix}/lib/dracut/modules.d/90aclb
%{_datadir}/initramfs-tools/hooks/aclb
%{_datadir}/initramfs-tools/scripts/*/aclb
%{_prefix}/lib/udev/rules.d/*-aclb.rules
%{_datadir}/bash-completion/completions/aclb
%{_datadir}/%{name}
%{_datadir}/doc/%{name}
%{_mandir}/man?/*aclb*
