# SPDX-License-Identifier: GPL-2.0-only
#
# Prometheus alerts on the output of "aclb metrics". Name this file in rule_files.

groups:
  - name: aclb
    rules:
      - alert: AclbPoolFailed
        expr: aclb_pool_state{state="failed"} == 1
        labels:
          severity: critical
        annotations:
          summary: Pool {{ $labels.pool }} has lost dirty data or refuses writes.
          description: Run 'aclb status' before you stop the pool or erase an SSD.

      - alert: AclbDataCorrupt
        expr: aclb_pool_corrupt_bytes > 0
        labels:
          severity: critical
        annotations:
          summary: Pool {{ $labels.pool }} has dirty data with no intact copy.
          description: Run 'aclb status', and restore the files that give errors.

      - alert: AclbPoolDegraded
        expr: aclb_pool_state{state="degraded"} == 1
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: Pool {{ $labels.pool }} is degraded.
          description: Run 'aclb status' for the cause and the remedy.

      - alert: AclbDirtyDataUnmirrored
        expr: aclb_pool_lone_bytes > 0 and aclb_pool_dirty_copies > 1
        for: 15m
        labels:
          severity: critical
        annotations:
          summary: Pool {{ $labels.pool }} would lose data if one more SSD failed.
          description: Run 'aclb clean', or give it another SSD with 'aclb add'.

      - alert: AclbCleaningFails
        expr: increase(aclb_pool_clean_errors_total[5m]) > 0
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: Pool {{ $labels.pool }} cannot write dirty data to an origin.
          description: Run 'aclb status', and look in the kernel's log for its or an SSD's errors.

      - alert: AclbPoolSuspended
        expr: aclb_pool_suspended == 1
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Pool {{ $labels.pool }} is suspended, and its I/O waits.
          description: Find what suspended it, or run 'dmsetup resume'.

      # Only while the host still reports: a host that is down is another alert's job.
      - alert: AclbPoolGone
        expr: >
          (max_over_time(aclb_pool_suspended[1h]) unless aclb_pool_suspended)
          and ignoring (pool) aclb_pools
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Pool {{ $labels.pool }} ran within the last hour, and does not now.
          description: Unless it was stopped on purpose, 'aclb assemble' starts it or says why not.

      - alert: AclbVolumeAbsent
        expr: >
          aclb_volume_state{state="absent"} == 1
          unless ignoring (state) aclb_volume_dirty_bytes > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Volume {{ $labels.volume }} of pool {{ $labels.pool }} is absent.
          description: Connect its origin and run 'aclb assemble', or run 'aclb detach'.

      - alert: AclbDirtyDataWaits
        expr: >
          aclb_volume_dirty_bytes > 0
          and ignoring (state) aclb_volume_state{state="absent"} == 1
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: Pool {{ $labels.pool }} has dirty data for absent volume {{ $labels.volume }}.
          description: Do not use its origin on its own. Connect it, and run 'aclb assemble'.

      # The first volume's device is the pool's, which AclbPoolSuspended watches.
      - alert: AclbVolumeSuspended
        expr: aclb_volume_state{state="suspended",volume!="-"} == 1
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Volume {{ $labels.volume }} of pool {{ $labels.pool }} is suspended.
          description: Its I/O waits. Find what suspended it, or run 'dmsetup resume'.

      - alert: AclbMemberDown
        expr: aclb_member_state{state=~"failed|missing"} == 1
        labels:
          severity: warning
        annotations:
          summary: SSD {{ $labels.member }} of pool {{ $labels.pool }} is {{ $labels.state }}.
          description: Replace it with 'aclb replace'.

      - alert: AclbMemberReadErrors
        expr: increase(aclb_member_read_errors_total[1h]) > 0
        labels:
          severity: warning
        annotations:
          summary: SSD {{ $labels.member }} of pool {{ $labels.pool }} gives read errors.
          description: Check its SMART data, and plan a replacement.

      - alert: AclbMemberChecksumErrors
        expr: increase(aclb_member_checksum_errors_total[1h]) > 0
        labels:
          severity: warning
        annotations:
          summary: SSD {{ $labels.member }} of pool {{ $labels.pool }} returns wrong data.
          description: Set 'verify always', run 'aclb scrub', and plan a replacement.

      - alert: AclbMemberWorn
        expr: aclb_member_wear_bytes / aclb_member_endurance_bytes >= 0.9
        labels:
          severity: warning
        annotations:
          summary: SSD {{ $labels.member }} of pool {{ $labels.pool }} has reached 90% wear.
          description: Plan a replacement, or set endurance_gb if its rating is higher.

      # An average, so that an objective that is met now and then still counts as missed.
      - alert: AclbObjectiveMissed
        expr: avg_over_time(aclb_tenant_met[10m]) < 0.5
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Tenant {{ $labels.stream }} of pool {{ $labels.pool }} misses its objective.
          description: Run 'aclb status'. Raise its priority, lower an objective, or add an SSD.

      # node_exporter serves the last file for ever, so the rules above would stay quiet.
      - alert: AclbMetricsStale
        expr: time() - aclb_snapshot_timestamp_seconds > 600
        labels:
          severity: warning
        annotations:
          summary: The aclb metrics of {{ $labels.instance }} are over 10 minutes old.
          description: Check the timer that runs 'aclb metrics --output'.
