import { z } from 'zod';
import type { Kind } from '#bundles/catalog';
import { commonConfig } from '../admission.js';
import { scheduleGuide } from '../guides.js';
import { timetableProblems, timetableShape } from './timetable.js';

export const scheduleConfigSchema = z
  .strictObject({ ...commonConfig, ...timetableShape })
  .superRefine((config, context) => {
    for (const { key, message } of timetableProblems(config)) {
      context.addIssue({ code: 'custom', path: [key], message });
    }
  });

export type ScheduleConfig = z.infer<typeof scheduleConfigSchema>;

export const scheduleTrigger: Kind<ScheduleConfig> = {
  schema: scheduleConfigSchema,
  guide: scheduleGuide,
  describe: ({ cron, every }) => ({
    warnings:
      cron === undefined && every === undefined
        ? ['with no "cron" and no "every", the schedule never fires']
        : [],
  }),
};
