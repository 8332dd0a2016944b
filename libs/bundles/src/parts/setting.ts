import { z } from 'zod';
import { FILE_FORMATS, type Setting, SETTING_TYPES, type SettingType } from '../bundle.js';
import { MAX_FILE_ROWS } from '../limits.js';
import { commaList } from './fields.js';

const isText = (value: unknown): value is string => typeof value === 'string';

const DEFAULTS: Record<SettingType, { fits: (value: unknown) => boolean; rule: string }> = {
  string: { fits: isText, rule: 'is text in double quotes' },
  secret: { fits: isText, rule: 'is text in double quotes' },
  email: { fits: (value) => isText(value) && value.includes('@'), rule: 'is an email address' },
  url: { fits: (value) => isText(value) && URL.canParse(value), rule: 'is a whole URL' },
  number: {
    fits: (value) => typeof value === 'number',
    rule: 'is a number such as 1200.50, without quotes or a mark for thousands',
  },
  boolean: { fits: (value) => typeof value === 'boolean', rule: 'is true or false' },
  file: { fits: () => false, rule: 'cannot be given: the file is uploaded after installing' },
};

const fileFormatSchema = z
  .string()
  .transform((format) => format.trim().toLowerCase().replace(/^\./, ''))
  .pipe(z.enum(FILE_FORMATS));

export const settingSchema: z.ZodType<Setting> = z
  .strictObject({
    key: z
      .string()
      .max(100)
      .regex(/^[a-z][\w-]*$/i, 'a key starts with a letter and holds letters, digits, _ and -'),
    label: z.string().optional(),
    type: z.enum(SETTING_TYPES).default('string'),
    required: z.boolean().default(false),
    description: z.string().optional(),
    help: z.string().optional(),
    help_text: z.string().optional(),
    placeholder: z.string().optional(),
    default: z.union([z.string(), z.number(), z.boolean()]).optional(),
    accept: commaList(fileFormatSchema).optional(),
    max_rows: z.int().min(1).max(MAX_FILE_ROWS).optional(),
  })
  .superRefine(({ type, default: value }, context) => {
    const { fits, rule } = DEFAULTS[type];
    if (value !== undefined && value !== '' && !fits(value)) {
      const message = `the default of a setting of type ${type} ${rule}`;
      context.addIssue({ code: 'custom', path: ['default'], message });
    }
  })
  .transform(({ help, help_text, default: value, ...setting }) => {
    const description = setting.description ?? help ?? help_text;
    // An empty default is a form left blank, and no value of a type other than text.
    const hasDefault = value !== undefined && (value !== '' || setting.type === 'string');
    return {
      ...setting,
      label: setting.label ?? setting.key,
      ...(description !== undefined && { description }),
      ...(hasDefault && { default: value }),
    };
  });
