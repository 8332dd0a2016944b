import { Injectable } from '@nestjs/common';
import { csvOf, xlsxOf } from '#artifacts/table-files';
import { MAX_FILE_ROWS } from '#bundles/limits';
import { isAdmin } from '#companies/caller';
import { hasSight } from '#decisions/materials';
import { DocumentReader } from '#documents/reader';
import { asText, isBlank, type Json } from '#machine/json';
import { Database } from '#platform/database/database';
import { LastingFault } from '#platform/errors';
import { isId, newId } from '#platform/ids';
import { type FileContents, SettingFiles } from '#plugins/setting-files';
import {
  hasRoomForFiles,
  readAttachment,
  runsWithAttachment,
  storeAttachments,
} from '#runs/attachments';
import { requireReadScope } from '../rights.js';
import { callable, type CallableTool, textParameter, type ToolUse } from '../tool.js';

const FORMATS = ['text', 'csv', 'xlsx', 'json'];

const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

const TOOL = {
  slug: 'transform-file',
  description: 'Gives an attachment or an uploaded table as text, CSV, XLSX or JSON rows.',
  parameters: [
    textParameter('attachment_id', 'The id of an attachment'),
    textParameter('setting_key', "In its place: the key of one of the plugin's file settings"),
    textParameter('format', FORMATS.join(', '), true),
  ],
};

/** Converts a run's attachment, or an installation's uploaded file. */
@Injectable()
export class TransformFile {
  constructor(
    private readonly database: Database,
    private readonly files: SettingFiles,
    private readonly documents: DocumentReader,
  ) {}

  toolOf(use: ToolUse): CallableTool {
    return callable(TOOL, async (args) => {
      const format = asText(args.format).toLowerCase();
      if (!FORMATS.includes(format) || isBlank(args.attachment_id) === isBlank(args.setting_key)) {
        throw new LastingFault(
          `give "attachment_id" or "setting_key", and a "format" of ${FORMATS.join(', ')}`,
        );
      }
      if (format === 'xlsx' && use.caller) {
        throw new LastingFault(
          'in a chat, ask for "json" and write a spreadsheet artifact, which the person can download as XLSX',
        );
      }
      requireReadScope(use);
      const contents = isBlank(args.setting_key)
        ? await this.readAttachment(use, asText(args.attachment_id), format !== 'text')
        : await this.readSettingFile(use, asText(args.setting_key));
      return this.convert(contents, format, use);
    });
  }

  private async readSettingFile({ plugin, caller }: ToolUse, key: string): Promise<FileContents> {
    if (caller && !isAdmin(caller)) {
      throw new LastingFault("only an admin may read the whole of a plugin's uploaded file");
    }
    return this.database.asCompany(plugin.companyId, (tx) =>
      this.files.contents(tx, plugin.installationId, key),
    );
  }

  private async readAttachment(
    { plugin, runId, caller }: ToolUse,
    id: string,
    asTable: boolean,
  ): Promise<FileContents> {
    const {
      filename,
      content_type: contentType,
      content,
    } = await this.database.asCompany(plugin.companyId, async (tx) => {
      const runIds = isId(id) ? await runsWithAttachment(tx, id) : [];
      const isInReach = runIds.some((one) => one === (runId ?? one));
      if (!isInReach || (caller && !(await hasSight(tx, caller, runIds)))) {
        throw new LastingFault('there is no such attachment');
      }
      return readAttachment(tx, id);
    });
    const file = { filename, contentType, content };
    const read = asTable
      ? await this.documents.readTable(file, MAX_FILE_ROWS)
      : await this.documents.read(file);
    if ('rows' in read) {
      return read;
    }
    if ('text' in read && read.text !== null) {
      return { text: read.text };
    }
    throw new LastingFault(`"${filename}" ${read.problem ?? 'has no text'}`);
  }

  private async convert(contents: FileContents, format: string, use: ToolUse): Promise<Json> {
    if ('text' in contents) {
      if (format !== 'text') {
        throw new LastingFault('the file is no table, so it can be given only as text');
      }
      return contents.text;
    }
    const { columns, rows } = contents;
    if (format === 'json') {
      return rows;
    }
    const cells = rows.map((row) => columns.map((column) => row[column] ?? null));
    return format === 'xlsx'
      ? this.handOver(await xlsxOf(columns, cells), use)
      : csvOf(columns, cells)
          .toString()
          .replace(/^\uFEFF/, '');
  }

  /** Within a run the file becomes an attachment, which a mail can name. */
  private async handOver(content: Buffer, { plugin, runId }: ToolUse): Promise<Json> {
    const named = { filename: 'table.xlsx', content_type: XLSX };
    if (runId === undefined) {
      return { ...named, data: content.toString('base64') };
    }
    const file = {
      ...named,
      id: newId(),
      inline: false,
      text: null,
      problem: null,
      from: null,
      content,
    };
    await this.database.asCompany(plugin.companyId, async (tx) => {
      if (!(await hasRoomForFiles(tx, runId))) {
        throw new LastingFault('the run has no room for more files');
      }
      await storeAttachments(tx, runId, [file], { source: 'later', secrets: plugin.secrets });
    });
    return { ...named, id: file.id };
  }
}
